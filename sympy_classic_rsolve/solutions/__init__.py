"""Solution spaces, and the way from one to a fitted and checked answer."""
