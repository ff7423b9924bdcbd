"""De novo motif discovery. Every method takes a `Corpus` and returns a ranked list of `FoundMotif`.

| module | job |
| --- | --- |
| `corpus`, `background` | the sequences, and what chance would put there |
| `seeds`, `mixture`, `refinement`, `columns` | from words to matrices of the right width; the method EM |
| `middles` | where in a peak a site is likely |
| `contrast`, `patterns` | the test against a control |
| `network`, `hmm` | the models of the two published methods |
| `finder`, `gibbs`, `binomial`, `gapped` | the methods |
"""
