"""Why an answer is right: its derivation, and the verdict of ``checkrecsol``."""
