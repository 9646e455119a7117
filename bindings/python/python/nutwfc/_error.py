"""The one kind of error."""


class Error(Exception):
    """A failure, with the file, line and key that it concerns where those are known.

    `kind` is input, limit, io, solver, internal or stopped. An unsatisfiable problem is a result, never an error.
    """

    def __init__(
        self,
        message: str,
        kind: str = "input",
        file: str | None = None,
        line: int | None = None,
        key: str | None = None,
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.file = file
        self.line = line
        self.key = key
