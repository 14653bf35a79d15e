"""Making a student's tree, and marking what comes back. See docs/teach/assignments.md."""
