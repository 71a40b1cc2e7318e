"""Moving work by hand. One person's moves are a sketch, which binds nothing until it is kept.

moves       a move's words, its refusal and its handover
obstacles   why a move cannot hold
effects     what moves change
replanning  the repairs of the plan that answer moves
sketches    a person's trials: adding, undoing and trying again
trying      the worker's task
keeping     storing the moves in a draft, and discarding it
pinning     turning a draft's moves into pins when it is published
"""
