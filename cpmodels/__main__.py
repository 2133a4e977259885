"""`python -m cpmodels` is the `cpmodels` command."""

from cpmodels.cli import main

if __name__ == "__main__":
    main()
