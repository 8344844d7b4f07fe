"""The reader of the release that wrote format 1, frozen. An upgrade reads that release's files with it, once.

Never change what it makes of a file.
"""
