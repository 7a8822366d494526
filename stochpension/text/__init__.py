"""Text in and out: files in any encoding, values as people type them, and sentences kept for translation."""
