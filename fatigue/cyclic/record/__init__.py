"""Reading a low-cycle fatigue file into a table of cycles. Nothing here knows of failure or of a life.

`reading` is the way in. A raw record passes through `cleaning`, `splitting` and `cycles`; peak values through
`peak_table`.
"""
