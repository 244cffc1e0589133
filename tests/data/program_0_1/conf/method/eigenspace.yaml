# @package method.eigenspace
_target_: mine.py:Eigenspace
rank: ${count:${scene.interferers}}
