"""`python -m lotline` is the `lotline` command."""

from main import main

if __name__ == "__main__":
    raise SystemExit(main())
