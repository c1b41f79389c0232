def special_solution(operator): return None
