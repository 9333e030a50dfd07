(: Cited works by year. :)
for $reference in collection()//ref[.//year]
group by $year := substring(($reference//year)[1], 1, 4)
order by $year
return <year value="{$year}" works="{count($reference)}"
             sources="{count(distinct-values($reference//source))}"/>
