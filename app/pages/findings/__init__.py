"""The Findings page: the papers' questions, answered from this warehouse.

`page` lays out the topics. Each topic's module opens with a sentence from `conclusions`, then draws its
charts with the helpers of `finding`. `null_test` runs the methods on synthetic STFs on request.
"""
