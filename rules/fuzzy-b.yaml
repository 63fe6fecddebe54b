# FUZZY-B of Segredo et al., for any one parameter.
# There is a base for each term of `value`. The base whose term brought the largest recent gains is
# in force, and steers the parameter towards that term: the poorer the improvement, the faster.
# Once there, `best_value` decides which way to probe.
version: 1
inputs:
  value:                      # TH-IN: the parameter, on its 0..1 scale
    terms: [L, LMB, LMA, M, MHA, MHB, H]
  improvement:                # IMP
    normalize: recent-max
    terms: [L, M, H]
  best_value:                 # BEST-TH-IN: the value with the largest recent gain
    terms: [L, M, H]
outputs:
  step:                       # TH-OUT: negative giant, huge, high, medium, low; zero; positive likewise
    range: [-0.45, 0.45]
    terms: [NG, NU, NH, NM, NL, Z, PL, PM, PH, PU, PG]
bases:
  L:
    - if value is L and improvement is L and best_value is L then step is NL
    - if value is L and improvement is L and best_value is M then step is PL
    - if value is L and improvement is L and best_value is H then step is PL
    - if value is L and improvement is M then step is Z
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L then step is NM
    - if value is LMB and improvement is M then step is NL
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L then step is NH
    - if value is LMA and improvement is M then step is NL
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L then step is NU
    - if value is M and improvement is M then step is NL
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L then step is NG
    - if value is MHA and improvement is M then step is NL
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L then step is NG
    - if value is MHB and improvement is M then step is NL
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L then step is NG
    - if value is H and improvement is M then step is NL
    - if value is H and improvement is H then step is Z
  LMB:
    - if value is L and improvement is L then step is PM
    - if value is L and improvement is M then step is PL
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L and best_value is L then step is NL
    - if value is LMB and improvement is L and best_value is M then step is PL
    - if value is LMB and improvement is L and best_value is H then step is PL
    - if value is LMB and improvement is M then step is Z
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L then step is NM
    - if value is LMA and improvement is M then step is NL
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L then step is NH
    - if value is M and improvement is M then step is NL
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L then step is NU
    - if value is MHA and improvement is M then step is NL
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L then step is NG
    - if value is MHB and improvement is M then step is NL
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L then step is NG
    - if value is H and improvement is M then step is NL
    - if value is H and improvement is H then step is Z
  LMA:
    - if value is L and improvement is L then step is PH
    - if value is L and improvement is M then step is PL
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L then step is PM
    - if value is LMB and improvement is M then step is PL
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L and best_value is L then step is NL
    - if value is LMA and improvement is L and best_value is M then step is PL
    - if value is LMA and improvement is L and best_value is H then step is PL
    - if value is LMA and improvement is M then step is Z
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L then step is NM
    - if value is M and improvement is M then step is NL
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L then step is NH
    - if value is MHA and improvement is M then step is NL
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L then step is NU
    - if value is MHB and improvement is M then step is NL
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L then step is NG
    - if value is H and improvement is M then step is NL
    - if value is H and improvement is H then step is Z
  M:
    - if value is L and improvement is L then step is PU
    - if value is L and improvement is M then step is PL
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L then step is PH
    - if value is LMB and improvement is M then step is PL
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L then step is PM
    - if value is LMA and improvement is M then step is PL
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L and best_value is L then step is NL
    - if value is M and improvement is L and best_value is M then step is Z
    - if value is M and improvement is L and best_value is H then step is PL
    - if value is M and improvement is M then step is Z
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L then step is NM
    - if value is MHA and improvement is M then step is NL
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L then step is NH
    - if value is MHB and improvement is M then step is NL
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L then step is NU
    - if value is H and improvement is M then step is NL
    - if value is H and improvement is H then step is Z
  MHA:
    - if value is L and improvement is L then step is PG
    - if value is L and improvement is M then step is PL
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L then step is PU
    - if value is LMB and improvement is M then step is PL
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L then step is PH
    - if value is LMA and improvement is M then step is PL
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L then step is PM
    - if value is M and improvement is M then step is PL
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L and best_value is L then step is NL
    - if value is MHA and improvement is L and best_value is M then step is NL
    - if value is MHA and improvement is L and best_value is H then step is PL
    - if value is MHA and improvement is M then step is Z
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L then step is NM
    - if value is MHB and improvement is M then step is NL
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L then step is NH
    - if value is H and improvement is M then step is NL
    - if value is H and improvement is H then step is Z
  MHB:
    - if value is L and improvement is L then step is PG
    - if value is L and improvement is M then step is PL
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L then step is PG
    - if value is LMB and improvement is M then step is PL
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L then step is PU
    - if value is LMA and improvement is M then step is PL
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L then step is PH
    - if value is M and improvement is M then step is PL
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L then step is PM
    - if value is MHA and improvement is M then step is PL
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L and best_value is L then step is NL
    - if value is MHB and improvement is L and best_value is M then step is NL
    - if value is MHB and improvement is L and best_value is H then step is PL
    - if value is MHB and improvement is M then step is Z
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L then step is NM
    - if value is H and improvement is M then step is NL
    - if value is H and improvement is H then step is Z
  H:
    - if value is L and improvement is L then step is PG
    - if value is L and improvement is M then step is PL
    - if value is L and improvement is H then step is Z
    - if value is LMB and improvement is L then step is PG
    - if value is LMB and improvement is M then step is PL
    - if value is LMB and improvement is H then step is Z
    - if value is LMA and improvement is L then step is PG
    - if value is LMA and improvement is M then step is PL
    - if value is LMA and improvement is H then step is Z
    - if value is M and improvement is L then step is PU
    - if value is M and improvement is M then step is PL
    - if value is M and improvement is H then step is Z
    - if value is MHA and improvement is L then step is PH
    - if value is MHA and improvement is M then step is PL
    - if value is MHA and improvement is H then step is Z
    - if value is MHB and improvement is L then step is PM
    - if value is MHB and improvement is M then step is PL
    - if value is MHB and improvement is H then step is Z
    - if value is H and improvement is L and best_value is L then step is NL
    - if value is H and improvement is L and best_value is M then step is NL
    - if value is H and improvement is L and best_value is H then step is PL
    - if value is H and improvement is M then step is Z
    - if value is H and improvement is H then step is Z
