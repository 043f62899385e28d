"""What passes between searches and back ends: tasks, outcomes, checked plans, and the archive."""
