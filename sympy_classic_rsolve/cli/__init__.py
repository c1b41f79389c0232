"""The command line. Text is parsed, and never run."""
