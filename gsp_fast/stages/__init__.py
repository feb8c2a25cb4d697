"""Pure, typed stages: the shared ones, then a folder an algorithm."""
