"""What stands on the format. The public names are in the short modules beside this folder."""
