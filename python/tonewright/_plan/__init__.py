"""From a call's arguments and arrays to the library's Plan, which has all the rules."""
