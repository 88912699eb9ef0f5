"""Other load cases: the thickness that the found vault needs under each."""
