# The public API: the one list of it, which type checkers and lazy_loader both read.
from .api.bound import bound as bound
from .api.compare import compare as compare
from .api.decode import decode as decode
from .api.decoder import Decoder as Decoder
from .api.encode import encode as encode
from .api.frames import read_frames as read_frames
from .api.merge import merge_stores as merge_stores
from .api.radius import radius as radius
from .api.region import check_pattern as check_pattern
from .api.region import region as region
from .api.region import staircase as staircase
from .api.simulate import simulate as simulate
from .bounds.order_statistics.engine import log_failure as log_failure
from .channels.base import ReliabilityLaw as ReliabilityLaw
from .figures.paper.make import make_figures as make_figures
from .figures.paper.verify import verify as verify
from .figures.plots.draw import plot as plot
from .model.code import Code as Code
from .model.errors import InputError as InputError
from .model.errors import LimitError as LimitError
from .model.llr_channel import LlrChannel as LlrChannel
from .model.progress import Interrupted as Interrupted
from .model.progress import Progress as Progress
from .model.rule import Rule as Rule
from .model.staircase import Staircase as Staircase
from .results.frames import Decoded as Decoded
from .results.frames import DecodedFrame as DecodedFrame
from .results.paper import Claim as Claim
from .results.paper import FigureFile as FigureFile
from .results.rates import Bound as Bound
from .results.rates import Comparison as Comparison
from .results.rates import Estimate as Estimate
from .results.regions import PatternCheck as PatternCheck
from .results.regions import Radius as Radius
from .results.regions import RegionStep as RegionStep

__version__: str
