# @package method.auto
_target_: ppbss.Auto
sector_deg: 4.0
