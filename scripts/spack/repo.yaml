repo:
  namespace: skinnyqr
