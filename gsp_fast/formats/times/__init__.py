"""Units, dates, clock times and working hours: from cells to numbers, and back again."""
