"""Rough-cut capacity planning: orders the jobs by their loads on the busiest machines and resources.

Work flows through each bottleneck in the order of the jobs, and a job completes once the last of them has
done its part and the rest of its route has passed. That takes a thousandth of the time of booking a job.
How much capacity is lost to setups and waiting is not known, so the search tries several estimates.
"""
