"""Charts and reports as objects that a notebook shows."""

from dataclasses import dataclass, field
from html import escape

from cpmodels import report
from cpmodels.report.chart import Chart
from cpmodels.report.charting import chart_of
from cpmodels.report.summary import headline, size_of, title_of
from cpmodels.results.result import AnySchedule, Problem, Result


@dataclass(frozen=True)
class Gantt:
    """A static Gantt chart. Jupyter shows it as a picture."""

    _chart: Chart = field(repr=False)
    title: str
    subtitle: str

    def svg(self) -> str:
        return report.picture.render(self._chart, self.title, self.subtitle, "svg").decode()

    def png(self) -> bytes:
        return report.picture.render(self._chart, self.title, self.subtitle, "png")

    def _repr_png_(self) -> bytes:
        return self.png()


@dataclass(frozen=True)
class HtmlReport:
    """The interactive report. Jupyter shows it in a frame of its own."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 760px; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{escape(self.html)}"></iframe>'


def gantt(problem: Problem, schedule: Result | AnySchedule) -> Gantt:
    """The Gantt chart of a schedule, or of a result's."""
    subtitle = size_of(problem)
    if isinstance(schedule, Result):
        subtitle += f"  ·  {headline(problem, schedule)}"
    return Gantt(chart_of(problem, schedule), title_of(problem), subtitle)


def html_report(problem: Problem, result: Result) -> HtmlReport:
    """The report that `write` puts in an .html file."""
    return HtmlReport(report.page.report_page(problem, result))
