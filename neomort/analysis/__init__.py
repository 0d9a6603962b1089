"""From a question to a result: the steps that Python, the command line and the pages share."""
