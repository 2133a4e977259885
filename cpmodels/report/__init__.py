"""What people see of a result: the terminal's summary, Gantt charts and the HTML report."""
