"""Building the controller at each start. All of this code leaves RAM once that is done."""
