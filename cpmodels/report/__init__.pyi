from . import front_plot as front_plot
from . import page as page
from . import picture as picture
from . import terminal as terminal
