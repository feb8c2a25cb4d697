"""How large the numbers and expressions in an instance may be."""

MAX_ROWS = 1_000_000

# Together these three keep every cost, and every sum of costs, inside the range of a float.
MAX_MAGNITUDE = 10**20
MAX_DECIMALS = 30
MAX_POWER = 8

# Leaves room for thirds and sixtieths beside the finest decimals, and keeps exact sums quick.
MAX_DENOMINATOR = 10 ** (MAX_DECIMALS + 10)

# Room for thousands of points; a spreadsheet cell holds 32,767 characters.
MAX_EXPRESSION_LENGTH = 100_000

# Floats hold every integer up to here, so costs that are whole units below it compare exactly.
EXACT_FLOATS = 2**53

# How closely a cost and a bound compare otherwise.
RELATIVE_TOLERANCE = 1e-9
