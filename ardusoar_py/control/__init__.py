"""Who has the aircraft, and every order that moves it."""
