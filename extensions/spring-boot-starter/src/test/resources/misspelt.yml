larder:
  books:
    maximum-sise: 10
