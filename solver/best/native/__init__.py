"""The compiled inner loops: their source, their records, and the file that they are loaded from."""
