# The public names. Editors read this file, and so does __init__.py.

from .commands.backtest import backtest as backtest
from .commands.compute import compute as compute
from .commands.demo import demo as demo
from .commands.export import export as export
from .commands.load import load as load
from .commands.plot import plot as plot
from .commands.publish import publish as publish
from .commands.query import connect as connect
from .commands.query import query as query
from .commands.refresh import refresh as refresh
from .commands.remove import remove as remove
from .commands.report import report as report
from .commands.spark import build_on_spark as build_on_spark
from .commands.spark import compile as compile
from .commands.standardize import standardize as standardize
from .commands.status import status as status
from .errors import InputError as InputError
from .errors import LockedError as LockedError
from .errors import TempoError as TempoError
from .outputs.spark.session import register_on_spark as register_on_spark
from .simulation.populations import simulate as simulate
from .simulation.shift_model import gamma_baseline as gamma_baseline
from .simulation.shift_model import normal_baseline as normal_baseline
from .simulation.shift_model import smooth_rise as smooth_rise
from .solvers.moving_target import moving_target_rates as moving_target_rates
from .solvers.schoen import crossover_ages as crossover_ages
from .solvers.schoen import pivot_age as pivot_age
from .solvers.schoen import retime as retime
from .solvers.schoen import retime_by as retime_by
from .solvers.schoen import s_for_factor as s_for_factor
from .solvers.schoen import s_for_mean as s_for_mean
from .udfs import register as register

__version__: str
