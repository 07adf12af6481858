"""What people read: summaries, workbooks and pages."""
