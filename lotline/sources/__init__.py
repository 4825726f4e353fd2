"""Keeps a piece of work in step with its source files, with the planner's own edits laid over them."""

from io_excel.origin.edits import settled as settled
from lotline.sources.exports import Export as Export
from lotline.sources.exports import find_exports as find_exports
from lotline.sources.fresh import Fresh as Fresh
from lotline.sources.fresh import Trouble as Trouble
from lotline.sources.merging import Merged as Merged
from lotline.sources.merging import with_fresh as with_fresh
from lotline.sources.own import open_conflicts as open_conflicts
from lotline.sources.own import own_edits as own_edits
from lotline.sources.parts import with_sources as with_sources
from lotline.sources.periods import with_periods as with_periods
from lotline.sources.reading import read_fresh as read_fresh
