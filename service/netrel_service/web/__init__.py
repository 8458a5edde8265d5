"""The planner's page and the report. Both draw one `Dashboard` with the scripts in static/."""
