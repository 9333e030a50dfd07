(: The length of the paragraphs once their numbers are masked. :)
sum(collection()//p ! string-length(replace(normalize-space(.), '[0-9]+(\.[0-9]+)?', '#')))
