"""What a station is meant to have: site logs and SINEX. Internal."""
