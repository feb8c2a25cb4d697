"""What people look at: tables and summaries for a terminal, progress, and plots."""
