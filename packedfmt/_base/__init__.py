"""What every layer needs: errors, limits, input, output, workers and plug-ins."""
