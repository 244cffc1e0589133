"""The paper's claims: conf/claims.yaml states them, and this package measures them."""
