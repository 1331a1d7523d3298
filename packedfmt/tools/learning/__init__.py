"""What the statistical tools share: mapped arrays, a log-linear chooser, metrics and tuning."""
