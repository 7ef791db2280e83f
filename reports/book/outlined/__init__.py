"""The calculation in the order of the work: what an engineer would write down, under the headings of an outline."""
