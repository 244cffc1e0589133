"""Job folders: trials go out as files, and weights come back from code that runs elsewhere."""
