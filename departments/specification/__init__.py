"""What is asked about a department, its stations and units, and what the answers must meet."""
