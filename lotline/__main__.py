"""`python -m lotline` is the `lotline` command."""

from main import main

raise SystemExit(main())
