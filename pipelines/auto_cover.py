"""`auto` for covers: the optimum when time allows, and always a bound."""

from gsp_fast.compose import Stage
from gsp_fast.model.answer import Instance
from gsp_fast.model.result import Result
from gsp_fast.stages.covering import (
    first_cover,
    improve_and_prove,
    join_pieces,
    price_edges,
    solve_single_edges,
    split_into_pieces,
)
from gsp_fast.stages.preprocess import preprocess_cover
from gsp_fast.stages.restore import list_tasks
from gsp_fast.stages.verify import verify

auto_cover: Stage[Instance, Result] = (
    preprocess_cover
    >> first_cover
    >> price_edges
    >> split_into_pieces
    >> solve_single_edges
    >> improve_and_prove
    >> join_pieces
    >> list_tasks
    >> verify
)
