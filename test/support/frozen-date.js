// Preloaded into a host's process, to stop its time of day at half past the hour.
Date.now = () => Date.UTC(2030, 0, 1, 0, 30);
