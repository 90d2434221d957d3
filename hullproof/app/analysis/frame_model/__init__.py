"""The quick model of frames, girders and pillars as beams."""
