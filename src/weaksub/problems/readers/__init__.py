"""Users' files, read as people save them. A reader raises ValueError with file, place and cause."""
