-- Which published numbers does this warehouse not reproduce, or lack the data for?
FROM published_results
WHERE verdict IN ('differs', 'needs data')
ORDER BY verdict, claim
