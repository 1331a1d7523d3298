"""The format: its model, its kernel, its stored forms and its service. No tool is known here."""
