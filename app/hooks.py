"""Events that concern the whole process."""


class Hooks:
    """`cds-pricer serve` acts on these. Mounted in another application, the service does not."""

    def on_warm(self) -> None:
        """Every kernel is loaded."""

    def on_warm_up_failure(self) -> None:
        """The kernels cannot be loaded, and the log says why."""

    def on_long_jobs(self, count: int) -> None:
        """The number of long jobs, running or waiting, has changed."""
