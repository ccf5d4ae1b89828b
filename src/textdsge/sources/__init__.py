"""Download each publisher's files and read them into tidy frames."""
