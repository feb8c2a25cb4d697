"""Many runs at once: one pipeline on many instances, or every pipeline on one."""
