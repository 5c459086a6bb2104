import sys
from pathlib import Path

if __name__ == "__main__":
    # `python -m` searches the user's folder first, where a file may share a library's name.
    if Path(sys.path[0]) == Path.cwd() != Path(__file__).parents[1]:
        del sys.path[0]

    from shillproof.cli import main

    main()
