"""`certify`: a packing to many digits, and a proof that it is a local maximum.

docs/certificates.md has the derivation, and says which of these modules the proof rests on.
"""
