"""What every floor stands on. It knows no database and no feature."""
