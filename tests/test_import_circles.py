"""No module imports itself by way of others, counting imports inside functions and under TYPE_CHECKING."""

from graphlib import TopologicalSorter

import grimp
import pytest


@pytest.mark.parametrize("package", ["gui", "lotline", "io_excel", "resources", "solver"])
def test_there_is_no_import_circle(package):
    graph = grimp.build_graph(package, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # Raises CycleError, which names the circle.
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)
