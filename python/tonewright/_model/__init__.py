"""What methods and scopes pass to each other. Nothing here touches pixels."""
