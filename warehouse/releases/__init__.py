"""Which series count: releases, rates derived from births, and joined sources."""
