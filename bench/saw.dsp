import("stdfaust.lib");
process = os.sawtooth(hslider("hz", 440, 1, 24000, 0.001));
