"""From a user's drawings and spreadsheets to a commented case file, and a picture of what was understood."""
