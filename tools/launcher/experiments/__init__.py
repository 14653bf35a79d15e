"""Many runs, and what is made of them: comparisons, rankings, audits and the lecture's table."""
